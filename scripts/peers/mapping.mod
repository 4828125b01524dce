/* MILP-U-BW in GMPL: the model that templates/mapping/paper.tmpl writes for the
   guarantee "bandwidth", without protection or risk groups. It is a peer in the
   generation benchmark, and has the same rows, columns and nonzeros.

       glpsol --math mapping.mod --data mapping-23.dat --check --wlp model.lp

   The data file lists each fiber and each IP link once; none may be parallel:

       param fraction := 0.3333333333333333;
       set NODES := n1 n2 n3;
       set FIBERS := n1 n2  n2 n3  n1 n3;
       set LINKS := n1 n2  n2 n3  n1 n3;
       end;

   glpsol counts the objective among its rows and nonzeros, so it reports one more
   row, and one more nonzero for each route variable. */

param fraction;
set NODES;
set FIBERS within NODES cross NODES;
set LINKS within NODES cross NODES;

set ARCS := FIBERS union setof {(i,j) in FIBERS} (j,i);
set IP_ARCS := LINKS union setof {(s,t) in LINKS} (t,s);
/* Neighbours are listed once, so that no sum has to filter all arcs. */
set NEXT {i in NODES} := setof {(i,j) in ARCS} j;
set IP_NEXT {s in NODES} := setof {(s,t) in IP_ARCS} t;

var route {LINKS, ARCS} binary;
var reroute {FIBERS, IP_ARCS, IP_ARCS} >= 0;

minimize cost: sum {(s,t) in LINKS, (i,j) in ARCS} route[s,t,i,j];

s.t. connect {(s,t) in LINKS, i in NODES}:
    sum {j in NEXT[i]} (route[s,t,i,j] - route[s,t,j,i]) = if i = s then 1 else if i = t then -1;

s.t. survive {(i,j) in FIBERS, (u,v) in IP_ARCS, s in NODES}:
    sum {t in IP_NEXT[s]} (reroute[i,j,u,v,s,t] - reroute[i,j,u,v,t,s])
    = if s = u then fraction else if s = v then -fraction;

s.t. available {(i,j) in FIBERS, (s,t) in LINKS}:
    sum {(u,v) in IP_ARCS} reroute[i,j,u,v,s,t] <= 1 - route[s,t,i,j] - route[s,t,j,i];

s.t. available_back {(i,j) in FIBERS, (s,t) in LINKS}:
    sum {(u,v) in IP_ARCS} reroute[i,j,u,v,t,s] <= 1 - route[s,t,i,j] - route[s,t,j,i];

end;
