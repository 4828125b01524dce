Creator "tests"
graph [
  # labels repeat, and one is blank
  node [ id 0 label "São Paulo" Longitude -46.63 Latitude -23.55 ]
  node [ id 1 label "Hub [&quot;x" Longitude -43.17 Latitude -22.91 ]
  node [ id 2 label "Hub [&quot;x" hyperedge 1 ]
  node [ id 3 label " " ]
  edge [ source 0 target 1 dist 430.5 ]
  edge [ source 1 target 0 id "e1" ]
  edge [ source 2 target 2 ]
  edge [ source 2 target 3 ]
]
