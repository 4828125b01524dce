# A 12-node fiber ring on which every IP link keeps half its bandwidth, with 1+1 protection where that is cheapest.
# The IP links were drawn at random until they were 2-connected.
version: 1
name: mapping-ring12
formulation: mapping
params: {guarantee: bandwidth, survivable_fraction: 1/2, protection: optional}
nodes:
- {id: n1, x: 200, y: 400}
- {id: n2, x: 300, y: 373}
- {id: n3, x: 373, y: 300}
- {id: n4, x: 400, y: 200}
- {id: n5, x: 373, y: 100}
- {id: n6, x: 300, y: 27}
- {id: n7, x: 200, y: 0}
- {id: n8, x: 100, y: 27}
- {id: n9, x: 27, y: 100}
- {id: n10, x: 0, y: 200}
- {id: n11, x: 27, y: 300}
- {id: n12, x: 100, y: 373}
fibers:
- {a: n1, b: n2}
- {a: n2, b: n3}
- {a: n3, b: n4}
- {a: n4, b: n5}
- {a: n5, b: n6}
- {a: n6, b: n7}
- {a: n7, b: n8}
- {a: n8, b: n9}
- {a: n9, b: n10}
- {a: n10, b: n11}
- {a: n11, b: n12}
- {a: n12, b: n1}
ip_links:
- {a: n1, b: n2}
- {a: n1, b: n3}
- {a: n1, b: n8}
- {a: n1, b: n9}
- {a: n1, b: n10}
- {a: n2, b: n5}
- {a: n2, b: n9}
- {a: n3, b: n7}
- {a: n3, b: n10}
- {a: n3, b: n11}
- {a: n4, b: n5}
- {a: n4, b: n6}
- {a: n4, b: n7}
- {a: n5, b: n6}
- {a: n5, b: n9}
- {a: n5, b: n12}
- {a: n6, b: n10}
- {a: n6, b: n12}
- {a: n8, b: n9}
- {a: n9, b: n11}
