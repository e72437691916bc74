# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-binary-13-deletions-3
n: 13
q: 16
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 13 bits, with 3 deletion(s) corrected.
  tool: tvbforge 0.1.0
  command: tvbforge largest --n 13 --deletions 3 --method anneal --rounds 15
constituents:
  - ["0000000000000", "0000000001111", "0000011011100", "0000111111111", "0001110010011", "0011101100000", "0100010100010", "0101010101111",
     "1011111000111", "1100100111000", "1101000001011", "1110001111101", "1111000000000", "1111010101010", "1111111110000", "1111111111111"]
