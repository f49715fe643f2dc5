Print Sum%(4)
Run
