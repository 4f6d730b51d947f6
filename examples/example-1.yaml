# yaml-language-server: $schema=../schema/problem.schema.json
#
# Example 1 of the paper, rebuilt from its text: a sensor attack that raises no alarm before the damage.
#
#   redoubt check examples/example-1.yaml   attackable: a is reported as d and b as e, so c is enabled after a b
#   redoubt synth examples/example-1.yaml   found

# Every event is controllable and observable, which is the default.
plant:
  - name: G
    initial: 0
    marked: [1, 6, 7]
    transitions:
      - [0, a, 1]
      - [1, b, 2]
      - [2, c, 3]
      - [0, d, 4]
      - [4, b, 6]
      - [4, e, 5]
      - [5, c, 7]

damage:
  - states: {G: [3]}    # the string a b c

attacker:
  bound: 1              # it can delete any report, or replace it with one other

# Safe while nobody attacks: it stops after a, and enables b and c only on the branch that starts with d.
supervisor:
  name: S
  initial: 0
  alphabet: [a, b, c, d, e]
  transitions:
    - [0, a, 1]
    - [0, d, 2]
    - [2, b, 3]
    - [2, e, 4]
    - [4, c, 5]
