# Every key of version 1, as a person might write it.
version: 1
events: {uncontrollable: [finish], unobservable: [wear], controllable: [start], observable: [enter]}
plant:
  - name: press
    initial: idle
    marked: [idle]
    states: [spare]
    alphabet: [jam]
    transitions: [[idle, start, busy], [busy, wear, busy], [busy, finish, idle]]
  - {name: robot, initial: away, transitions: [[away, enter, inside], [inside, leave, away]]}
requirements:
  - {name: turns, initial: 0, transitions: [[0, finish, 1], [1, leave, 0]]}
damage:
  - states: {press: [busy], robot: [inside]}
  - violates: turns
  - language: {initial: 0, marked: [1], transitions: [[0, jam, 1]]}
  - deviation
attacker: {model: rewrite, bound: 2, compromised: [start, finish], rewrites: {start: [[], [start, finish]]}, actuators: [jam]}
protection: {costs: {finish: 2.5}, impossible: [leave]}
alarm: halt
detector: model
supervisor:
  name: cycle
  initial: 0
  transitions: [[0, start, 1], [1, finish, 2], [2, enter, 3], [3, leave, 0]]
