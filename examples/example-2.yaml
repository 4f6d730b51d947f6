# yaml-language-server: $schema=../schema/problem.schema.json
#
# Example 2 of the paper, rebuilt from its text. The behaviours a v c and b v d are each resilient, but not together:
# with both allowed, a can be reported as b. So there are two maximal supervisors and no supremal one.
#
#   redoubt check examples/example-2.yaml              attackable: a is reported as b, which enables d
#   redoubt synth examples/example-2.yaml --prefer a   found: the plant does a v c
#   redoubt synth examples/example-2.yaml --prefer b   found: the plant does b v d

events:
  uncontrollable: [c, v]
  unobservable: [v]

plant:
  - name: G
    initial: 0
    marked: [3, 5, 7]
    transitions:
      - [0, a, 1]
      - [0, b, 2]
      - [1, d, 3]
      - [1, v, 4]
      - [4, c, 5]
      - [2, v, 6]
      - [6, d, 7]

damage:
  - states: {G: [3]}    # the string a d

attacker:
  bound: 1

# The most permissive supervisor if nobody attacks: it allows both branches.
supervisor:
  name: S
  initial: 0
  alphabet: [a, b, c, d, v]
  transitions:
    - [0, a, 1]
    - [0, b, 2]
    - [1, c, 3]
    - [2, d, 4]
