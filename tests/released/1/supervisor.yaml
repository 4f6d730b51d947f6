name: supervisor
initial: 0
alphabet: [jam, start, wear, finish, enter, leave]
transitions:
  - [0, start, 1]
  - [1, wear, 1]
  - [1, finish, 2]
  - [2, enter, 3]
  - [3, leave, 0]
