version: 1
name: attacker
initial: 0
moves:
  - [0, start, [start, finish], 1]
  - [1, enter, [enter], 2]
  - [1, finish, [], 3]
  - [3, enter, [enter], 4]
  - [4, leave, [leave], 0]
