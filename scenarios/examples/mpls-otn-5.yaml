# Nine LSPs on five made-up sites, protected in both layers from one pool of wavelengths.
version: 1
name: mpls-otn-5
formulation: mpls-otn
params: {lightpath_gbps: 10, survivability: shared-pool, approach: sequential}
nodes:
- {id: north, x: 200, y: 400}
- {id: east, x: 400, y: 220}
- {id: south, x: 220, y: 0}
- {id: west, x: 0, y: 180}
- {id: hub, x: 200, y: 200}
fibers:
- {a: north, b: east}
- {a: east, b: south}
- {a: south, b: west}
- {a: west, b: north}
- {a: hub, b: north}
- {a: hub, b: east}
- {a: hub, b: west}
demands:
- {from: hub, to: north, gbps: 6}
- {from: hub, to: east, gbps: 6}
- {from: hub, to: south, gbps: 8}
- {from: hub, to: west, gbps: 6}
- {from: north, to: south, gbps: 8}
- {from: north, to: east, gbps: 2}
- {from: north, to: west, gbps: 2}
- {from: east, to: west, gbps: 2}
- {from: south, to: west, gbps: 8}
