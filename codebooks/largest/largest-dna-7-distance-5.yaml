# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-7-distance-5
alphabet: dna
n: 7
q: 20
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 7 letters, with minimum distance 5.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 7 --distance 5 --method anneal --rounds 18
constituents:
  - ["AAATTTG", "AATCGCC", "ACCAACG", "AGGGGAG", "ATCCTGA", "CAACCAT", "CCCGGGT", "CCGATAA",
     "CGAAGTC", "CTTTTCT", "GAAAAGA", "GCTTCAG", "GGCTATT", "GGGCCCA", "GTTGGTA", "TAGGACT",
     "TCCCCTC", "TGGTTGC", "TTAGCGG", "TTTAAAC"]
