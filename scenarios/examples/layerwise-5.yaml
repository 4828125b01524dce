# The five-node case of Hashimoto and Miura (2012): fewest router ports, then fewest wavelengths.
version: 1
name: layerwise-5
formulation: layerwise
params: {lightpath_gbps: 10}
nodes:
- {id: n0}
- {id: n1}
- {id: n2}
- {id: n3}
- {id: n4}
demands:
- {from: n0, to: n1, gbps: 14.3}
- {from: n0, to: n2, gbps: 2.3}
- {from: n0, to: n3, gbps: 7.2}
- {from: n0, to: n4, gbps: 2.0}
- {from: n1, to: n2, gbps: 30.3}
- {from: n1, to: n3, gbps: 96.5}
- {from: n1, to: n4, gbps: 26.5}
- {from: n2, to: n3, gbps: 15.1}
- {from: n2, to: n4, gbps: 4.2}
- {from: n3, to: n4, gbps: 13.2}
