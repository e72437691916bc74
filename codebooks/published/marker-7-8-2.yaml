# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: marker-7-8-2
n: 7
q: 8
order: 2
sequence: random
watermark: false
origin:
  kind: published
  citation: Briffa, Buttigieg and Wesemeyer, J. Eng., 2014, section 3.2
  note: 3 data bits, then 0011 or 1100.
constituents:
  - ["0000011", "0010011", "0100011", "0110011", "1000011", "1010011", "1100011", "1110011"]
  - ["0001100", "0011100", "0101100", "0111100", "1001100", "1011100", "1101100", "1111100"]
