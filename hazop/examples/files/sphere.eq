# The plant is illustrative. Every value comes from the databank: see Failure data.

Sphere C3
Sphere overfills = Level control fails * LAH3(FD)
Level control fails = LT3(-1) + LIC3(1) + LCV3(1)
LAH3(FD) = LSH3(1) + LAH3(0) + LAH3(IG)
Sphere is overpressured = (PIC4(-1) + PCV4(0) + Sphere overfills) * RV3(0)
