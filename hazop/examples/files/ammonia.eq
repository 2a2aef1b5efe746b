# The ammonia let-down system of Jones and Lihou
# (IChemE Symposium Series 97, Table A1-2).
# The logic is as printed. The data is illustrative.

Vessel C1
# Doubtful: a failed alarm is a cause by itself here.
# One would expect (LT1(1) + LCL1(1)) * LAL1(FD), which
# lowers RV2(141) from 2.41e-3 to 4.50e-4.
C1(41) = LT1(1) + LCL1(1) + LAL1(FD)
LCL1(1) = LIC1(-1) + LCV1(1) + V3(1)
C1(42) = LT1(1) + LIC1(-1) + V3(-1)
LAL1(FD) = LSL1(1) + LAL1(0) + LAL1(IG)
C1(43) = L2(0)+LT1(-1)+LIC1(1)+L2(BV)+L2(RV)*LAH1(FD)
LAH1(FD) = LSH1(1) + LAH1(0) + LAH1(IG)
L1(11) - N2(11)*N5(11)
L1(12) - N2(12)*N5(12)
L1(131) - N2(13)
L1(133) - N2(12)*N5(13)
L1(22) - N2(22)*N2(533)*N5(22)*N5(522)
L1(23) - N2(23)*N5(23)*N5(532)
L1(32) - N2(523)*N5(32)*N5(532)
L1(532) - N5(532)
C1(41) - N2(143)*N5(12)
C1(43) - N5(141)*N2(12)
L5(33) - N2(522)*N5(522)

Line 2
L2(11) = N2(11) + L2(0) + L2(BV)
L2(BV) = V1(0) + LCV1(0) + V2(0)
L2(12) = N2(12) + L2(-1) + L2(RV)
L2(RV) = LCV1(-1)
L2(13) = N2(13)
L2(143) = N2(143)
L2(16) = C1(32) * (LCV1(1) + V3(-1))
L2(22) = N2(22)
L2(23) = N2(23)
L2(533) = N2(533)

Line 5
L5(11) = N5(11)
L5(12) = N5(12)
L5(13) = N5(13)
L5(141) = N5(141) + C1(65)
L5(22) = N5(22)
L5(23) = N5(23)
L5(522) = N5(522)
L5(532) = N5(532)

VESSEL C2
C2(32) = PT3(1)+PIC3(-1)+RV2(1)
(B) C2(33) = N3(141)+L2(143)*FAH3(FD) + (PIC3(-1)+PCV3(0))*RV2(0)
FAH3(FD) = FT3(-1)+FAH3(0)+FAH3(IG)
C2(41) = LCL2(1)*LAL2(FD)
(C) C2(43) = LCL2(-1)+LCV2(0)+L4(0)
# Doubtful: LCV1 is probably a misprint for LCV2.
LCL2(-1) = LT2(-1)+LIC2(1)+LCV1(-1)
LCL2(1) = LT2(1)+LIC2(-1)+LCV2(1)
(A) RV2(141) = C2(33)*C2(43)
LAL2(FD) = LSL2(-1)+LAL2(0)+LAL2(IG)
L2(11) - N3(11)*N4(11)
L2(12) - N3(12)*N4(12)
L2(13) - N3(13)*N4(13)
L2(143) - N3(13)*N3(33)
L2(16) - N3(11)*N3(32)*N4(11)
L2(22) - N3(22)*N4(22)*N4(533)
L2(23) - N4(23)*N3(532)
L2(533) - N3(12)
L2(533) - N3(13)
C2(32) - N3(532)*N4(22)
C2(33) - N3(12)*N4(23)*N4(533)
C2(41) - N3(12)*N4(143)
C2(43) - N3(12)

Line 4
L4(11) = N4(11) + LCV2(0) + L4(0)
L4(12) = N4(12) + LCV2(-1)
L4(13) = N4(13)
L4(143) = N4(143)
L4(22) = N4(22)
L4(23) = N4(23)
L4(533) = N4(533)
