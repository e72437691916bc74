# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: sample
alphabet: dna
n: 4
q: 3
order: 2
sequence: cyclic
watermark: false
seed: 9
constituents:
  - ["ACGT", "TTAG", "GGCA"]
  - ["CATG", "AGTC", "TCCA"]
