# The plant is illustrative. Every value comes from the databank: see Failure data.

Loading bay
Tanker overfills = Filling does not stop * LAH5(FD)
Filling does not stop = LT5(-1) * LSH5(1) + LCV5(1) + V5(1)
LAH5(FD) = LSH5(1) + LAH5(0) + LAH5(IG)
