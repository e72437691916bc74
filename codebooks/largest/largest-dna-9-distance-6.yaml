# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-9-distance-6
alphabet: dna
n: 9
q: 32
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 9 letters, with minimum distance 6.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 9 --distance 6 --method anneal --rounds 15
constituents:
  - ["AAAAAATGG", "AAACCCAAA", "AACCGGCCG", "AACTTTTTT", "AGCATCAGC", "AGGAAGGTT", "ATAGTCCCT", "ATTTACGAG",
     "CCAATTAAT", "CCAGGGGGG", "CCCAAACCC", "CCCCCCGTT", "CGCTGAAAG", "CGGGCATCT", "CTACGACTA", "CTTCCTTGG",
     "GAAGGAACC", "GATGCTGAT", "GCCCGTAGA", "GCGACTTTC", "GGGGGGCAA", "GGGTTTGGG", "GGTCCCCCC", "GGTTAATTA",
     "TAAATGCTC", "TATCAGGGA", "TCCTTCCAA", "TCGTAGTCG", "TTGAAAAAA", "TTGGCCGGC", "TTTGGGTTT", "TTTTTTACC"]
