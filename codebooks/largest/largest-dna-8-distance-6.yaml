# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-8-distance-6
alphabet: dna
n: 8
q: 16
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 8 letters, with minimum distance 6.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 8 --distance 6 --method anneal --rounds 15
constituents:
  - ["AAAATTAA", "AACCCCTT", "AAGGAAGG", "AATTGGCC", "CCAAGGTT", "CCCCAAAA", "CCGGCCCC", "CCTTTTGG",
     "GGAAAACC", "GGCCGGGG", "GGGGTTTT", "GGTTCCAA", "TTAACCGG", "TTCCTTCC", "TTGGGGAA", "TTTTAATT"]
