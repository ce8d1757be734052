"""How results are worded and shown: answers, the ledger, tables, figures and equations."""
