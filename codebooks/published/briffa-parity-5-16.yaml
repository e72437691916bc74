# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: briffa-parity-5-16
n: 5
q: 16
order: 1
sequence: random
watermark: true
origin:
  kind: published
  citation: Briffa, Schaathun and Wesemeyer, ICC 2010, section IV-B
  note: The [5,4,2] parity check code, used with the outer code of code D.
constituents:
  - ["00000", "00011", "00101", "00110", "01001", "01010", "01100", "01111",
     "10001", "10010", "10100", "10111", "11000", "11011", "11101", "11110"]
