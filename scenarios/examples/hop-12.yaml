# Core routers for 6 edge routers on 12 nodes, with at most 2 transit routers an LSP.
version: 1
name: hop-12
formulation: hop
params:
  lightpath_gbps: 10
  max_lightpath_km: 1000
  max_transit_routers: 2
  core_router_cost: 100
  lightpath_cost_per_km: 0.02
nodes:
- {id: n1, x: 483, y: 621}
- {id: n2, x: 211, y: 1477}
- {id: n3, x: 811, y: 980}
- {id: n4, x: 317, y: 184}
- {id: n5, x: 136, y: 40}
- {id: n6, x: 822, y: 1125}
- {id: n7, x: 592, y: 1639}
- {id: n8, x: 1567, y: 120}
- {id: n9, x: 454, y: 1065}
- {id: n10, x: 1099, y: 737}
- {id: n11, x: 566, y: 1596}
- {id: n12, x: 353, y: 1693}
fibers:
- {a: n1, b: n3, km: 486}
- {a: n1, b: n4, km: 467}
- {a: n1, b: n6, km: 607}
- {a: n1, b: n9, km: 444}
- {a: n2, b: n7, km: 414}
- {a: n2, b: n9, km: 478}
- {a: n2, b: n11, km: 374}
- {a: n2, b: n12, km: 258}
- {a: n3, b: n6, km: 145}
- {a: n3, b: n9, km: 366}
- {a: n3, b: n10, km: 376}
- {a: n4, b: n5, km: 231}
- {a: n6, b: n7, km: 563}
- {a: n6, b: n9, km: 372}
- {a: n6, b: n10, km: 476}
- {a: n6, b: n11, km: 536}
- {a: n7, b: n9, km: 590}
- {a: n7, b: n11, km: 50}
- {a: n7, b: n12, km: 245}
- {a: n8, b: n10, km: 774}
- {a: n9, b: n11, km: 542}
- {a: n11, b: n12, km: 234}
demands:
- {from: n2, to: n4, gbps: 0.56}
- {from: n2, to: n5, gbps: 1.36}
- {from: n2, to: n7, gbps: 1.12}
- {from: n2, to: n8, gbps: 0.16}
- {from: n2, to: n12, gbps: 3.32}
- {from: n4, to: n5, gbps: 1.36}
- {from: n4, to: n7, gbps: 1.4}
- {from: n4, to: n8, gbps: 1.0}
- {from: n4, to: n12, gbps: 0.88}
- {from: n5, to: n7, gbps: 1.6}
- {from: n5, to: n8, gbps: 1.52}
- {from: n5, to: n12, gbps: 3.24}
- {from: n7, to: n8, gbps: 3.76}
- {from: n7, to: n12, gbps: 1.92}
- {from: n8, to: n12, gbps: 0.48}
