kind: plant
name: Ammonia let-down system
description: After the text and the tags of Jones and Lihou, IChemE Symposium Series 97, Appendix 1.
equipment:
  Synthesis: {type: boundary}
  C1: {type: separator, label: Separator at 18 bar}
  C2: {type: separator, label: Let-down vessel at 14 bar}
  Gas return: {type: boundary}
  Flash gas: {type: boundary}
  Storage: {type: boundary}
lines:
  L1: {from: Synthesis, to: C1}
  L5: {from: C1, to: Gas return, carries: gas}
  L2: {from: C1, to: C2, items: {V1: valve, LCV1: control valve, V2: valve, V3: bypass valve}}
  L3: {from: C2, to: Flash gas, carries: gas, items: {PCV3: control valve}}
  L4: {from: C2, to: Storage, items: {LCV2: control valve}}
instruments:
  LCL1: {type: control loop, measures: level, at: C1, sensor: LT1, controller: LIC1, acts_on: LCV1}
  LAH1: {type: alarm, measures: level, at: C1, when: high, sensor: LSH1}
  LAL1: {type: alarm, measures: level, at: C1, when: low, sensor: LSL1}
  LCL2: {type: control loop, measures: level, at: C2, sensor: LT2, controller: LIC2, acts_on: LCV2}
  LAL2: {type: alarm, measures: level, at: C2, when: low, sensor: LSL2}
  PCL3: {type: control loop, measures: pressure, at: C2, sensor: PT3, controller: PIC3, acts_on: PCV3}
  FAH3: {type: alarm, measures: flow, at: L3, when: high, sensor: FT3}
  RV2: {type: relief valve, at: C2}
layout:
  Synthesis: [0, 130]
  C1: [170, 130]
  Gas return: [170, 0]
  C2: [490, 130]
  Flash gas: [490, 0]
  Storage: [720, 130]
  LAH1: [60, 250]
  LAL1: [170, 260]
  LCL1: [280, 250]
  LAL2: [400, 250]
  LCL2: [510, 260]
  PCL3: [630, 250]
  FAH3: [360, 10]
  RV2: [630, 20]
