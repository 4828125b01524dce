# Three fiber cycles side by side: the largest fraction of the IP bandwidth that can survive any cut.
# The IP links were drawn at random until they were 2-connected.
version: 1
name: mapping-three-cycle
formulation: mapping
params: {guarantee: max-bandwidth}
nodes:
- {id: n1, x: 0, y: 100}
- {id: n2, x: 100, y: 200}
- {id: n3, x: 200, y: 200}
- {id: n4, x: 300, y: 200}
- {id: n5, x: 400, y: 200}
- {id: n6, x: 500, y: 200}
- {id: n7, x: 600, y: 100}
- {id: n8, x: 500, y: 0}
- {id: n9, x: 400, y: 0}
- {id: n10, x: 300, y: 0}
- {id: n11, x: 200, y: 0}
- {id: n12, x: 100, y: 0}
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
- {a: n3, b: n11}
- {a: n5, b: n9}
ip_links:
- {a: n1, b: n4}
- {a: n1, b: n9}
- {a: n1, b: n12}
- {a: n2, b: n3}
- {a: n2, b: n5}
- {a: n2, b: n8}
- {a: n2, b: n11}
- {a: n3, b: n6}
- {a: n3, b: n8}
- {a: n3, b: n10}
- {a: n4, b: n7}
- {a: n4, b: n12}
- {a: n5, b: n6}
- {a: n5, b: n8}
- {a: n5, b: n10}
- {a: n5, b: n11}
- {a: n6, b: n9}
- {a: n7, b: n8}
- {a: n7, b: n10}
- {a: n7, b: n11}
- {a: n9, b: n10}
- {a: n9, b: n11}
- {a: n10, b: n11}
