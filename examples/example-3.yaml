# yaml-language-server: $schema=../schema/problem.schema.json
#
# Example 3 of the paper, rebuilt from its text. It has no damage: it shows how a supervisor keeps track of a plant with
# an unobservable event. After a the plant may be in 1 or in 4, and c is possible in both.
#
#   redoubt synth examples/example-3.yaml              found: everything is allowed (a note says that nothing is damage)
#   redoubt synth examples/example-3.yaml --damage 3   found: a is disabled, since c may follow it at once

events:
  uncontrollable: [b, c, v]
  unobservable: [v]

plant:
  - name: G
    initial: 0
    marked: [3, 5, 7]
    transitions:
      - [0, a, 1]
      - [0, b, 2]
      - [1, c, 3]
      - [1, v, 4]
      - [4, c, 5]
      - [2, v, 6]
      - [6, c, 7]

attacker:
  bound: 1
