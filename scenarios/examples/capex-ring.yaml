# Three metro routers and two transit routers on a ring, to survive any one failure
# Compare with --set approach=overlay.
version: 1
name: capex-ring
formulation: capex
params: {approach: joint}
nodes:
- {id: A, x: 0, y: 60}
- {id: B, x: 80, y: 120}
- {id: C, x: 170, y: 80}
- {id: D, x: 150, y: 0}
- {id: E, x: 60, y: 0}
fibers:
- {a: A, b: B, km: 100}
- {a: B, b: C, km: 100}
- {a: C, b: D, km: 90}
- {a: D, b: E, km: 90}
- {a: E, b: A, km: 90}
routers:
- {id: m1, role: metro, at: A, access_km: 5}
- {id: m2, role: metro, at: C, access_km: 10}
- {id: m3, role: metro, at: D, access_km: 5}
- {id: t1, role: transit, at: B}
- {id: t2, role: transit, at: E}
demands:
- {from: m1, to: m2, gbps: 6}
- {from: m1, to: m3, gbps: 3}
- {from: m2, to: m3, gbps: 8}
