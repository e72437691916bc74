# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: sample
n: 5
q: 4
order: 1
sequence: random
watermark: true
watermark_pattern: rll:3
seed: 9
system:
  outer: ldpc:24,12
  decoder: bit-level
  passes: 1
  iterations: 20
constituents:
  - ["00000", "00001", "00010", "00100"]
