kind: dynamic
name: Steam generator level control (illustrative)
description: >
  Seven components, four nonlinear variables and a PID controller, over 18 months.
  The equations and all values are illustrative. They describe no real plant.
  A history is long, so start with 2,000 of them.
time_unit: h
mission_time: 13140
tolerance: 1e-5
constants:
  set_point: 50         # % of the level range
  fill_rate: 20         # % an hour, at full flow
  swell_gain: 12        # % for a step of full flow
  swell_time: 0.6
  valve_time: 0.35
  gain: 0.05
  integral_time: 4
  derivative_time: 0.1
  sensor_error: 35      # % that a failed sensor reads high or low
  start_failure: 0.03
definitions:
  level: water + swell
  # The controller takes the middle one of three readings.
  lower_error: min(sensor1.error, sensor2.error)
  upper_error: max(sensor1.error, sensor2.error)
  error: set_point - level - max(lower_error, min(upper_error, sensor3.error))
  steam: turbine.load * sqrt(1 + 0.002 * (water - set_point))
  head: min(1, pump1.delivers + pump2.delivers)
  balance: fill_rate * (head * feed - steam) / (1 + 0.004 * (water - set_point))
  # Cold feed collapses bubbles, so the level first moves the wrong way.
  bubbling: (swell_gain * tanh(steam - head * feed) / sqrt(turbine.load) - swell) / swell_time
  demand: steam + gain * (error + integral / integral_time - derivative_time * (balance + bubbling))
  opening: 0.65 * (1 + tanh((demand - 0.65) / 0.65))
variables:
  water: {initial: 50, derivative: balance, unit: "%"}
  swell: {initial: 0, derivative: bubbling, unit: "%"}
  feed: {initial: 1, derivative: valve.moves * (opening - feed) / valve_time, unit: of full flow}
  # It winds up ever more slowly as the valve nears an end stop.
  integral: {initial: 3.3, derivative: valve.moves * error * opening * (1.3 - opening) / 0.4225}
types:
  pump:
    parameters: [other_runs]
    states:
      running: {delivers: 1}
      standby: {delivers: 0}
      failed: {delivers: 0}
      not_started: {delivers: 0}
    transitions:
      - {from: running, to: failed, rate: 1e-4 * (0.5 + feed ^ 2)}
      - from: standby
        to: {running: 1 - start_failure, not_started: start_failure}
        when: not other_runs
      - {from: [failed, not_started], to: standby, after: {lognormal: {median: 20, error_factor: 3}}}
  valve:
    states:
      working: {moves: 1}
      stuck: {moves: 0}
    transitions:
      - {from: working, to: stuck, after: {weibull: {scale: 30000, shape: 1.6}}}
      - {from: stuck, to: working, after: {uniform: {low: 4, high: 36}}}
  sensor:
    states:
      true_reading: {error: 0}
      reads_high: {error: sensor_error}
      reads_low: {error: -sensor_error}
    transitions:
      - {from: true_reading, to: reads_high, rate: 3e-5}
      - {from: true_reading, to: reads_low, rate: 3e-5}
      - {from: [reads_high, reads_low], to: true_reading, after: {exponential: {mean: 360}}}
  turbine:
    states:
      full_load: {load: 1}
      part_load: {load: 0.6}
    transitions:
      - {from: full_load, to: part_load, rate: 1 / 300}
      - {from: part_load, to: full_load, after: 36}
components:
  pump1: {type: pump, initial: running, other_runs: pump2.delivers}
  pump2: {type: pump, initial: standby, other_runs: pump1.delivers}
  valve: {type: valve, initial: working}
  sensor1: {type: sensor, initial: true_reading}
  sensor2: {type: sensor, initial: true_reading}
  sensor3: {type: sensor, initial: true_reading}
  turbine: {type: turbine, initial: full_load}
top_events:
  low_level: level <= 25
  high_level: level >= 75
