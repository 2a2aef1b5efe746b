# Every value here is illustrative. None comes from a real plant.
@mission 17520

High level trip
Trip fails = Sensing fails + Logic solver fails + Inlet stays open
Sensing fails = atleast(2, LT1 fails, LT2 fails, LT3 fails)
Inlet stays open = (XV1 sticks + Solenoid sticks) * (XV2 sticks + Solenoid sticks)
@top Trip fails
@label Trip fails = "The high level trip does not close the inlet on demand"
@label Sensing fails = "Two of the three level transmitters read low"

High level alarm
Alarm fails = LT1 fails + Operator does not act
@top Alarm fails
@label Alarm fails = "The alarm, which shares LT1 with the trip, brings no response"

Failure data
@parameter transmitter rate = lognormal(6e-7, 3); unit = hours-1
@parameter valve rate = lognormal(2e-6, 3); unit = hours-1
@value LT1 fails = tested(transmitter rate, 8760)
@value LT2 fails = tested(transmitter rate, 8760)
@value LT3 fails = tested(transmitter rate, 8760)
@value XV1 sticks = tested(valve rate, 4380)
@value XV2 sticks = tested(valve rate, 4380)
@value Solenoid sticks = tested(lognormal(3e-7, 5), 4380)
@value Logic solver fails = repairable(lognormal(5e-6, 3), 8)
@value Operator does not act = lognormal(0.1, 2)

Common cause
@ccf Transmitters = LT1 fails, LT2 fails, LT3 fails; beta-factor = 0.05
@ccf Valves = XV1 sticks, XV2 sticks; beta-factor = 0.1

What follows a loss of level control
@tree Overfill = Alarm, Trip, Bund; initiator = Level control fails; per-year = 0.2
@path Overfill = Alarm works [if not(Alarm fails)] -> Stopped by the operator
@path Overfill = Alarm fails [if Alarm fails], Trip works [if not(Trip fails)] -> Stopped by the trip
@path Overfill = Alarm fails [if Alarm fails], Trip fails [if Trip fails], Bund works [p 0.99] -> Spill held in the bund
@path Overfill = Alarm fails [if Alarm fails], Trip fails [if Trip fails], Bund fails [p 0.01] -> Spill leaves the site
