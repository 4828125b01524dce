NAME model FREE
* The objective is negated: the template maximises.
ROWS
 N objective_
 L both
 E cancels
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x(a) objective_ -3
 x(a) both 3
 x(b) objective_ 0.5
 x(b) both 2
 MARKER 'MARKER' 'INTEND'
 one_ objective_ -7
 y objective_ 0
 y both -1
 y cancels 1
 MARKER 'MARKER' 'INTORG'
 z objective_ 0
 MARKER 'MARKER' 'INTEND'
 w(1,a) objective_ 0
 w(1,a) cancels -1
 w(1,b) objective_ 0
 w(1,b) cancels -1
RHS
 RHS both -3
 RHS cancels 0.001
BOUNDS
 LO BND x(a) 1
 UP BND x(a) 4
 LO BND x(b) 1
 UP BND x(b) 4
 FX BND one_ 1
 FR BND y
 LO BND z 0
 UP BND z 1
ENDATA
