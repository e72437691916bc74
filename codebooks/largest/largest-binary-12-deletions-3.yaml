# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-binary-12-deletions-3
n: 12
q: 12
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 12 bits, with 3 deletion(s) corrected.
  tool: tvbforge 0.1.0
  command: tvbforge largest --n 12 --deletions 3 --method anneal --rounds 15
constituents:
  - ["000000000000", "000000001111", "000011101000", "000011111111", "001100001100", "010101101110", "100010010101", "110011110011",
     "111010001111", "111100000000", "111111110000", "111111111111"]
