# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-6-distance-4
alphabet: dna
n: 6
q: 30
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 6 letters, with minimum distance 4.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 6 --distance 4 --method anneal --rounds 15
constituents:
  - ["AAACCC", "AACTGG", "AATATT", "ACCAAC", "ACGGCT", "AGAGAG", "AGTTCA", "ATCGTA",
     "CACACA", "CCCTTT", "CCGCGG", "CCTGAA", "CGTAGC", "CTAATG", "CTTCCT", "GAAGGA",
     "GATTAC", "GCATCG", "GGACTT", "GGCGCC", "GGGAAA", "GTGTGT", "TAGCAT", "TCAAGT",
     "TCTCTC", "TGCCGA", "TGGTTG", "TTATAA", "TTGACC", "TTTGGG"]
