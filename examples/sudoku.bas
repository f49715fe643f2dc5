' Solves a sudoku by trying the square with the fewest choices first.
' Give your own after `--`, as 81 characters with dots for the empty squares.
Option Explicit
Option Default Integer

Const ALL_DIGITS = &B1111111110
' Each of the 9 rows, 9 columns and 9 blocks has a bit for every digit that it holds.
Dim digit(80), used(26), row(80), column(80), block(80)
Dim guesses, solvable

solvable = ReadPuzzle()
Show
If solvable Then solvable = Solve()
If solvable Then
  Print "Solved, after"; guesses; " tries:"
  Show
Else
  Print "This puzzle has no solution."
EndIf

Data "3.....2.1", "......5..", "1..45.87."
Data "5...436..", "...5.1...", "..367...5"
Data ".17.89..4", "..2......", "9.8.....7"

' Whether the given digits keep the rules.
Function ReadPuzzle()
  Local square, given, part$, puzzle$ = MM.CmdLine$
  If puzzle$ = "" Then
    For square = 1 To 9 : Read part$ : Cat puzzle$, part$ : Next
  EndIf
  If Len(puzzle$) <> 81 Then Error "A puzzle has 81 characters"
  ReadPuzzle = 1
  For square = 0 To 80
    row(square) = square \ 9
    column(square) = 9 + square Mod 9
    block(square) = 18 + square \ 27 * 3 + square Mod 9 \ 3
    given = Val(Mid$(puzzle$, square + 1, 1))
    If given > 0 And Not Allows(square, given) Then ReadPuzzle = 0
    If given Then Toggle square, given
  Next
End Function

Function Choices(square)
  Choices = ALL_DIGITS And Inv (used(row(square)) Or used(column(square)) Or used(block(square)))
End Function

Function Allows(square, value)
  Allows = (Choices(square) >> value) And 1
End Function

' Writes a digit in an empty square, or rubs it out again.
Sub Toggle square, value
  Local mask = 1 << value
  digit(square) = digit(square) Xor value
  used(row(square)) = used(row(square)) Xor mask
  used(column(square)) = used(column(square)) Xor mask
  used(block(square)) = used(block(square)) Xor mask
End Sub

' The empty square with the fewest choices, or -1 when the grid is full.
Function Tightest()
  Local square, left, count, fewest = 10
  Tightest = -1
  For square = 0 To 80
    If digit(square) = 0 Then
      left = Choices(square) : count = 0
      Do While left : left = left And (left - 1) : Inc count : Loop
      If count < fewest Then fewest = count : Tightest = square
    EndIf
  Next
End Function

' A board allows only 50 nested calls, so the trail of guesses is kept in an array.
Function Solve()
  Local trail(81), depth, square, value
  trail(0) = Tightest()
  Do While depth >= 0
    square = trail(depth)
    If square < 0 Then Solve = 1 : Exit Function
    value = digit(square)
    If value Then Toggle square, value
    Do : Inc value : Loop Until value > 9 Or Allows(square, value)
    If value > 9 Then
      Inc depth, -1
    Else
      Toggle square, value
      Inc guesses : Inc depth
      trail(depth) = Tightest()
    EndIf
  Loop
End Function

Sub Show
  Local square
  For square = 0 To 80
    If square Mod 3 = 0 Then Print " ";
    Print " "; Mid$(".123456789", digit(square) + 1, 1);
    If square Mod 9 = 8 Then Print
    If square Mod 27 = 26 Then Print
  Next
End Sub
