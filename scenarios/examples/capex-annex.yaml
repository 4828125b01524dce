# Joint recovery at the size of the paper's annex: 9 cross-connects, 7 routers, 5 demands
version: 1
name: capex-annex
formulation: capex
params: {approach: joint}
nodes:
- {id: n1, x: 0, y: 150}
- {id: n2, x: 120, y: 280}
- {id: n3, x: 130, y: 20}
- {id: n4, x: 280, y: 290}
- {id: n5, x: 260, y: 150}
- {id: n6, x: 300, y: 10}
- {id: n7, x: 430, y: 260}
- {id: n8, x: 440, y: 50}
- {id: n9, x: 550, y: 160}
fibers:
- {a: n1, b: n2, km: 184}
- {a: n1, b: n3, km: 231}
- {a: n2, b: n4, km: 197}
- {a: n2, b: n5, km: 206}
- {a: n3, b: n5, km: 211}
- {a: n3, b: n6, km: 193}
- {a: n4, b: n7, km: 183}
- {a: n5, b: n7, km: 250}
- {a: n6, b: n8, km: 150}
- {a: n7, b: n9, km: 158}
- {a: n8, b: n9, km: 195}
routers:
- {id: m1, role: metro, at: n7, access_km: 5}
- {id: m2, role: metro, at: n1, access_km: 12}
- {id: m3, role: metro, at: n6, access_km: 2}
- {id: m4, role: metro, at: n4, access_km: 2}
- {id: t1, role: transit, at: n3}
- {id: t2, role: transit, at: n2}
- {id: t3, role: transit, at: n5}
demands:
- {from: m1, to: m2, gbps: 4}
- {from: m2, to: m4, gbps: 8}
- {from: m3, to: m4, gbps: 1}
- {from: m1, to: m3, gbps: 6}
- {from: m2, to: m3, gbps: 2}
