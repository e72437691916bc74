# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-dna-6-distance-3
alphabet: dna
n: 6
q: 120
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 6 letters, with minimum distance 3.
  tool: tvbforge 0.1.0
  command: tvbforge largest --alphabet dna --n 6 --distance 3 --method anneal --rounds 15
constituents:
  - ["AAAATG", "AAATAC", "AACCTC", "AAGCAG", "AAGGCT", "AATAGA", "AATTTT", "ACACCA",
     "ACCGCC", "ACCTAG", "ACGTGT", "ACTGGG", "AGAAGT", "AGAGAA", "AGCAAC", "AGCTTA",
     "AGGGTG", "AGGTCC", "AGTACG", "AGTCAT", "ATAACC", "ATAGTT", "ATATGG", "ATCCCT",
     "ATCGGA", "ATGATA", "ATGCGC", "ATTCTG", "ATTGAC", "ATTTCA", "CAAAGC", "CAAGAT",
     "CAATCG", "CACATT", "CACCGG", "CACTAA", "CAGGGA", "CAGTTC", "CATCAC", "CATGTG",
     "CCAAAA", "CCACTC", "CCCACG", "CCCCAT", "CCGGAG", "CCTGCT", "CCTTGA", "CGATTT",
     "CGCGGC", "CGGACT", "CGGTGG", "CGTATA", "CTACGT", "CTAGCA", "CTCCTA", "CTCTCC",
     "CTGAAC", "CTGCCG", "CTTAGG", "CTTTAT", "GAAACA", "GAACTT", "GACGTA", "GACTGC",
     "GAGAGG", "GAGGAC", "GATCCG", "GATGGT", "GCAGCG", "GCATAT", "GCCAGT", "GCCCTG",
     "GCCTCA", "GCGACC", "GCGCAA", "GCGGTT", "GCTAAG", "GCTTTC", "GGAATC", "GGATGA",
     "GGCCCC", "GGCGAG", "GGGCGT", "GGGGCA", "GGTTCT", "GTACAC", "GTCAAA", "GTGTTG",
     "GTTATT", "GTTCGA", "TAACAA", "TAAGTC", "TACGCG", "TAGCCC", "TATAAT", "TCAGGT",
     "TCATTA", "TCCCGC", "TCCGAA", "TCGATG", "TCGTAC", "TCTCTT", "TCTTCG", "TGAAAG",
     "TGACCT", "TGCACA", "TGCTGT", "TGGAGC", "TGGCTA", "TGGGAT", "TGTCGG", "TGTGCC",
     "TGTTAA", "TTAAGA", "TTCATC", "TTCCAG", "TTGGGG", "TTGTCT", "TTTGTA", "TTTTGC"]
