\ The objective is negated: the template maximises.
Minimize
 objective_: - 3 x(a) + 0.5 x(b) - 7 one_ + 0 y + 0 z + 0 w(1,a) + 0 w(1,b)
Subject To
 both: + 3 x(a) + 2 x(b) - y <= -3
 cancels: + y - w(1,a) - w(1,b) = 0.001
Bounds
 1 <= x(a) <= 4
 1 <= x(b) <= 4
 1 <= one_ <= 1
 -inf <= y <= +inf
 0 <= z <= 1
Generals
 x(a) x(b) z
End
