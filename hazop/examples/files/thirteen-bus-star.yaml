# Illustrative: the plant and its figures are invented. G2 shares a fuel supply with G1, and G5 with G4.
kind: network
name: Works supply with 13 buses, as a star (illustrative)
nodes:
  # Five generators, each with a step-up transformer.
  G1: {role: source, fails: Generator fault, dips: Generator dip}
  T1: {fails: Transformer fault, dips: Transformer dip}
  G2: {role: source, fails: Generator fault, dips: Generator dip, given: {G1: 0.1}}
  T2: {fails: Transformer fault, dips: Transformer dip}
  G3: {role: source, fails: Generator fault, dips: Generator dip}
  T3: {fails: Transformer fault, dips: Transformer dip}
  G4: {role: source, fails: Generator fault, dips: Generator dip}
  T4: {fails: Transformer fault, dips: Transformer dip}
  G5: {role: source, fails: Generator fault, dips: Generator dip, given: {G4: 0.1}}
  T5: {fails: Transformer fault, dips: Transformer dip}
  # Two 33 kV buses, and six substations.
  Bus 1: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 2: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 3: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 4: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 5: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 6: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 7: {role: load, fails: Busbar fault, dips: Busbar dip}
  Bus 8: {role: load, fails: Busbar fault, dips: Busbar dip}
  # Five low-voltage boards, each fed through two transformers.
  Bus 9: {role: load, fails: Busbar fault, dips: Busbar dip}
  T6: {fails: Transformer fault, dips: Transformer dip}
  T7: {fails: Transformer fault, dips: Transformer dip}
  Bus 10: {role: load, fails: Busbar fault, dips: Busbar dip}
  T8: {fails: Transformer fault, dips: Transformer dip}
  T9: {fails: Transformer fault, dips: Transformer dip}
  Bus 11: {role: load, fails: Busbar fault, dips: Busbar dip}
  T10: {fails: Transformer fault, dips: Transformer dip}
  T11: {fails: Transformer fault, dips: Transformer dip}
  Bus 12: {role: load, fails: Busbar fault, dips: Busbar dip}
  T12: {fails: Transformer fault, dips: Transformer dip}
  T13: {fails: Transformer fault, dips: Transformer dip}
  Bus 13: {role: load, fails: Busbar fault, dips: Busbar dip}
  T14: {fails: Transformer fault, dips: Transformer dip}
  T15: {fails: Transformer fault, dips: Transformer dip}
  # A standby diesel on the essential board.
  Diesel: {role: source, fails: Diesel fails to start}
  # Two tie lines, and two lines from a 33 kV bus to each substation.
  Line 1: {fails: Line fault, dips: Line dip}
  Line 2: {fails: Line fault, dips: Line dip}
  Line 3: {fails: Line fault, dips: Line dip}
  Line 4: {fails: Line fault, dips: Line dip}
  Line 5: {fails: Line fault, dips: Line dip}
  Line 6: {fails: Line fault, dips: Line dip}
  Line 7: {fails: Line fault, dips: Line dip}
  Line 8: {fails: Line fault, dips: Line dip}
  Line 9: {fails: Line fault, dips: Line dip}
  Line 10: {fails: Line fault, dips: Line dip}
  Line 11: {fails: Line fault, dips: Line dip}
  Line 12: {fails: Line fault, dips: Line dip}
  Line 13: {fails: Line fault, dips: Line dip}
  Line 14: {fails: Line fault, dips: Line dip}
links:
  # Every link is a circuit breaker. Those of the generators and their transformers:
  Q1: {from: G1, to: T1, fails: HV breaker trips, dips: Switching dip}
  Q2: {from: T1, to: Bus 1, fails: HV breaker trips, dips: Switching dip}
  Q3: {from: G2, to: T2, fails: HV breaker trips, dips: Switching dip}
  Q4: {from: T2, to: Bus 1, fails: HV breaker trips, dips: Switching dip}
  Q5: {from: G3, to: T3, fails: HV breaker trips, dips: Switching dip}
  Q6: {from: T3, to: Bus 1, fails: HV breaker trips, dips: Switching dip}
  Q7: {from: G4, to: T4, fails: HV breaker trips, dips: Switching dip}
  Q8: {from: T4, to: Bus 2, fails: HV breaker trips, dips: Switching dip}
  Q9: {from: G5, to: T5, fails: HV breaker trips, dips: Switching dip}
  Q10: {from: T5, to: Bus 2, fails: HV breaker trips, dips: Switching dip}
  # Those of the low-voltage boards:
  Q11: {from: Bus 3, to: T6, fails: HV breaker trips, dips: Switching dip}
  Q12: {from: T6, to: Bus 9, fails: LV breaker trips, dips: Switching dip}
  Q13: {from: Bus 3, to: T7, fails: HV breaker trips, dips: Switching dip}
  Q14: {from: T7, to: Bus 9, fails: LV breaker trips, dips: Switching dip}
  Q15: {from: Bus 4, to: T8, fails: HV breaker trips, dips: Switching dip}
  Q16: {from: T8, to: Bus 10, fails: LV breaker trips, dips: Switching dip}
  Q17: {from: Bus 4, to: T9, fails: HV breaker trips, dips: Switching dip}
  Q18: {from: T9, to: Bus 10, fails: LV breaker trips, dips: Switching dip}
  Q19: {from: Bus 5, to: T10, fails: HV breaker trips, dips: Switching dip}
  Q20: {from: T10, to: Bus 11, fails: LV breaker trips, dips: Switching dip}
  Q21: {from: Bus 5, to: T11, fails: HV breaker trips, dips: Switching dip}
  Q22: {from: T11, to: Bus 11, fails: LV breaker trips, dips: Switching dip}
  Q23: {from: Bus 6, to: T12, fails: HV breaker trips, dips: Switching dip}
  Q24: {from: T12, to: Bus 12, fails: LV breaker trips, dips: Switching dip}
  Q25: {from: Bus 6, to: T13, fails: HV breaker trips, dips: Switching dip}
  Q26: {from: T13, to: Bus 12, fails: LV breaker trips, dips: Switching dip}
  Q27: {from: Bus 8, to: T14, fails: HV breaker trips, dips: Switching dip}
  Q28: {from: T14, to: Bus 13, fails: LV breaker trips, dips: Switching dip}
  Q29: {from: Bus 8, to: T15, fails: HV breaker trips, dips: Switching dip}
  Q30: {from: T15, to: Bus 13, fails: LV breaker trips, dips: Switching dip}
  Q31: {from: Diesel, to: Bus 13, fails: LV breaker trips, dips: Switching dip}
  # Those at both ends of each line:
  Q32: {between: [Bus 1, Line 1], fails: HV breaker trips, dips: Switching dip}
  Q33: {between: [Line 1, Bus 2], fails: HV breaker trips, dips: Switching dip}
  Q34: {between: [Bus 1, Line 2], fails: HV breaker trips, dips: Switching dip}
  Q35: {between: [Line 2, Bus 2], fails: HV breaker trips, dips: Switching dip}
  Q36: {between: [Bus 1, Line 3], fails: HV breaker trips, dips: Switching dip}
  Q37: {between: [Line 3, Bus 3], fails: HV breaker trips, dips: Switching dip}
  Q38: {between: [Bus 1, Line 4], fails: HV breaker trips, dips: Switching dip}
  Q39: {between: [Line 4, Bus 3], fails: HV breaker trips, dips: Switching dip}
  Q40: {between: [Bus 1, Line 5], fails: HV breaker trips, dips: Switching dip}
  Q41: {between: [Line 5, Bus 4], fails: HV breaker trips, dips: Switching dip}
  Q42: {between: [Bus 1, Line 6], fails: HV breaker trips, dips: Switching dip}
  Q43: {between: [Line 6, Bus 4], fails: HV breaker trips, dips: Switching dip}
  Q44: {between: [Bus 1, Line 7], fails: HV breaker trips, dips: Switching dip}
  Q45: {between: [Line 7, Bus 5], fails: HV breaker trips, dips: Switching dip}
  Q46: {between: [Bus 1, Line 8], fails: HV breaker trips, dips: Switching dip}
  Q47: {between: [Line 8, Bus 5], fails: HV breaker trips, dips: Switching dip}
  Q48: {between: [Bus 2, Line 9], fails: HV breaker trips, dips: Switching dip}
  Q49: {between: [Line 9, Bus 6], fails: HV breaker trips, dips: Switching dip}
  Q50: {between: [Bus 2, Line 10], fails: HV breaker trips, dips: Switching dip}
  Q51: {between: [Line 10, Bus 6], fails: HV breaker trips, dips: Switching dip}
  Q52: {between: [Bus 2, Line 11], fails: HV breaker trips, dips: Switching dip}
  Q53: {between: [Line 11, Bus 7], fails: HV breaker trips, dips: Switching dip}
  Q54: {between: [Bus 2, Line 12], fails: HV breaker trips, dips: Switching dip}
  Q55: {between: [Line 12, Bus 7], fails: HV breaker trips, dips: Switching dip}
  Q56: {between: [Bus 2, Line 13], fails: HV breaker trips, dips: Switching dip}
  Q57: {between: [Line 13, Bus 8], fails: HV breaker trips, dips: Switching dip}
  Q58: {between: [Bus 2, Line 14], fails: HV breaker trips, dips: Switching dip}
  Q59: {between: [Line 14, Bus 8], fails: HV breaker trips, dips: Switching dip}
layout:
  G1: [80, 0]
  T1: [80, 140]
  G2: [240, 0]
  T2: [240, 140]
  G3: [400, 0]
  T3: [400, 140]
  G4: [880, 0]
  T4: [880, 140]
  G5: [1040, 0]
  T5: [1040, 140]
  Bus 1: [240, 280]
  Bus 2: [960, 280]
  Bus 3: [0, 600]
  Bus 4: [240, 600]
  Bus 5: [480, 600]
  Bus 6: [720, 600]
  Bus 7: [960, 600]
  Bus 8: [1200, 600]
  Bus 9: [0, 900]
  T6: [-60, 760]
  T7: [60, 760]
  Bus 10: [240, 900]
  T8: [180, 760]
  T9: [300, 760]
  Bus 11: [480, 900]
  T10: [420, 760]
  T11: [540, 760]
  Bus 12: [720, 900]
  T12: [660, 760]
  T13: [780, 760]
  Bus 13: [1200, 900]
  T14: [1140, 760]
  T15: [1260, 760]
  Diesel: [1000, 900]
  Line 1: [600, 240]
  Line 2: [600, 320]
  Line 3: [20, 460]
  Line 4: [100, 460]
  Line 5: [200, 460]
  Line 6: [280, 460]
  Line 7: [380, 460]
  Line 8: [460, 460]
  Line 9: [740, 460]
  Line 10: [820, 460]
  Line 11: [920, 460]
  Line 12: [1000, 460]
  Line 13: [1100, 460]
  Line 14: [1180, 460]
