' Strings that first differ before, at and after the end of a word, with stale bytes beyond their ends.
Dim w$(7) = ("", "abcdefg", "abcdefgh", "abcdefgh", "abcdefghi", "abcdefgi", "abcdefghijklmnopq", "b")
w$(3) = "abcdefghZZZ" : w$(3) = "abcdefgh"
w$(1) = "abcdefg~" : w$(1) = "abcdefg"
For i = 0 To 7
  For j = 0 To 7
    Print Mid$("<=>", 2 + (w$(i) > w$(j)) - (w$(i) < w$(j)), 1); Str$(w$(i) = w$(j)); " ";
  Next
  Print
Next
