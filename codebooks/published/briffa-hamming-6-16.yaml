# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: briffa-hamming-6-16
n: 6
q: 16
order: 1
sequence: random
watermark: true
origin:
  kind: rebuilt
  citation: Briffa, Schaathun and Wesemeyer, ICC 2010, section IV-B
  note: A [6,4,2] punctured Hamming code, used with the outer code of code F. The paper prints no generator, so this is a systematic (7,4) code less its last parity bit.
constituents:
  - ["000000", "000111", "001001", "001110", "010010", "010101", "011011", "011100",
     "100011", "100100", "101010", "101101", "110001", "110110", "111000", "111111"]
