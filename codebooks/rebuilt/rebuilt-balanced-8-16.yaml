# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: rebuilt-balanced-8-16
n: 8
q: 16
order: 1
sequence: random
watermark: true
origin:
  kind: rebuilt
  citation: Briffa, Schaathun and Wesemeyer, ICC 2010, section IV-A
  note: The paper calls its sparse (8,16) code balanced, but does not print it. Here the words of weight 2 spread their ones as evenly as they can.
constituents:
  - ["00000000", "00000001", "00000010", "00000100", "00001000", "00010000", "00100000", "01000000",
     "10000000", "00010001", "00100010", "01000100", "10001000", "00001001", "00100100", "10010000"]
