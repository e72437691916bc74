# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-7-distance-4
alphabet: dna
n: 7
q: 72
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 7 letters, with minimum distance 4.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 7 --distance 4 --method anneal --rounds 15
constituents:
  - ["AAAAAGG", "AAACGCA", "AACGGGC", "AAGATAA", "AAGGCTG", "AATTTTT", "ACCAGCG", "ACGAATT",
     "ACTCAAA", "AGATGGT", "AGCACTA", "AGGCCAT", "AGGGACC", "AGTTCCG", "ATATTAG", "ATCCTCT",
     "ATGTGTC", "ATTAGGA", "CAACTAT", "CAGACCC", "CATCCGG", "CCATTTA", "CCCATAC", "CCCCCTT",
     "CCGGGGG", "CCTCGCC", "CCTTAGT", "CGAAGAG", "CGCGGCT", "CGGCTTC", "CGTGTGA", "CTACAGC",
     "CTCGTTG", "CTGGAAT", "CTTAACG", "CTTTCAA", "GAAAGTT", "GAATTGC", "GACCTTA", "GAGCAAC",
     "GATGTCG", "GCACACT", "GCCGAAG", "GCGCCGA", "GCTTCTC", "GGAATCA", "GGAGCGG", "GGCCCCC",
     "GGGGGAA", "GGGTATG", "GGTAAAT", "GTAGGCC", "GTCTGGG", "GTTGATA", "TAATCCT", "TACACAG",
     "TAGGAGA", "TATAATC", "TCAAGGC", "TCCCTGG", "TCCGGTA", "TCGTGAT", "TCTACCA", "TGAGTTT",
     "TGCTTAA", "TGGTCGC", "TTAAAAA", "TTCCGAC", "TTCTATT", "TTGCCCG", "TTTGCGT", "TTTTTCC"]
