Library Load LCase$("MORE.INC"), O
Print Sum%(4)
