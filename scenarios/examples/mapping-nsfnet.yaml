# The 14-node NSFNET backbone, on which every IP link keeps a third of its bandwidth after any fiber cut.
# The IP links were drawn at random until they were 2-connected.
version: 1
name: mapping-nsfnet
formulation: mapping
params: {guarantee: bandwidth, survivable_fraction: 1/3}
nodes:
- {id: Seattle, lon: -122.33, lat: 47.61}
- {id: PaloAlto, lon: -122.14, lat: 37.44}
- {id: SanDiego, lon: -117.16, lat: 32.72}
- {id: SaltLake, lon: -111.89, lat: 40.76}
- {id: Boulder, lon: -105.27, lat: 40.01}
- {id: Houston, lon: -95.37, lat: 29.76}
- {id: Lincoln, lon: -96.7, lat: 40.81}
- {id: Champaign, lon: -88.24, lat: 40.12}
- {id: Pittsburgh, lon: -80.0, lat: 40.44}
- {id: Atlanta, lon: -84.39, lat: 33.75}
- {id: AnnArbor, lon: -83.74, lat: 42.28}
- {id: Ithaca, lon: -76.5, lat: 42.44}
- {id: CollegePark, lon: -76.94, lat: 38.98}
- {id: Princeton, lon: -74.66, lat: 40.35}
fibers:
- {a: Seattle, b: PaloAlto}
- {a: Seattle, b: SanDiego}
- {a: Seattle, b: Champaign}
- {a: PaloAlto, b: SanDiego}
- {a: PaloAlto, b: SaltLake}
- {a: SanDiego, b: Houston}
- {a: SaltLake, b: Boulder}
- {a: SaltLake, b: AnnArbor}
- {a: Boulder, b: Houston}
- {a: Boulder, b: Lincoln}
- {a: Houston, b: Atlanta}
- {a: Houston, b: CollegePark}
- {a: Lincoln, b: Champaign}
- {a: Champaign, b: Pittsburgh}
- {a: Pittsburgh, b: Atlanta}
- {a: Pittsburgh, b: Ithaca}
- {a: Pittsburgh, b: Princeton}
- {a: AnnArbor, b: Ithaca}
- {a: AnnArbor, b: Princeton}
- {a: Ithaca, b: CollegePark}
- {a: CollegePark, b: Princeton}
ip_links:
- {a: Seattle, b: SanDiego}
- {a: Seattle, b: SaltLake}
- {a: Seattle, b: Atlanta}
- {a: Seattle, b: Ithaca}
- {a: PaloAlto, b: Houston}
- {a: PaloAlto, b: Pittsburgh}
- {a: PaloAlto, b: Princeton}
- {a: SanDiego, b: Champaign}
- {a: SanDiego, b: Pittsburgh}
- {a: SanDiego, b: Ithaca}
- {a: SaltLake, b: Houston}
- {a: Boulder, b: Lincoln}
- {a: Boulder, b: Champaign}
- {a: Boulder, b: Pittsburgh}
- {a: Boulder, b: Atlanta}
- {a: Houston, b: Ithaca}
- {a: Lincoln, b: CollegePark}
- {a: Lincoln, b: Princeton}
- {a: Champaign, b: Pittsburgh}
- {a: Champaign, b: Ithaca}
- {a: Champaign, b: CollegePark}
- {a: Champaign, b: Princeton}
- {a: Pittsburgh, b: Atlanta}
- {a: Pittsburgh, b: AnnArbor}
- {a: Pittsburgh, b: Ithaca}
- {a: Pittsburgh, b: CollegePark}
- {a: Pittsburgh, b: Princeton}
- {a: Atlanta, b: AnnArbor}
- {a: Atlanta, b: Princeton}
- {a: AnnArbor, b: Ithaca}
- {a: Ithaca, b: CollegePark}
- {a: Ithaca, b: Princeton}
