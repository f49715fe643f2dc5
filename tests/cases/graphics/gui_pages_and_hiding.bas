Option Console Serial
GUI Button 1, "", 10, 10, 50, 50, 0, &HC80000
GUI Setup 2
GUI Button 2, "", 10, 10, , , , &HC800
GUI Setup 3
GUI Button 3, "", 300, 300, , , , &HC8
Look "first page"
GUI Page 2, 3 : Look "two pages"
GUI Disable 2 : Look "disabled"
GUI Hide 1 : Look "another page's control hidden"
GUI Hide All : Look "hidden"
GUI Show 2 : Look "still disabled"
GUI Restore All : Look "restored"
GUI BColour &H808080, 2, 3 : Look "recoloured"
Box 0, 0, 320, 320, 0, , 1 : GUI Redraw 3 : Look "one redrawn"
GUI Redraw All : Look "all redrawn"
CLS : GUI Redraw All : Look "CLS hides"
GUI Show All : GUI Delete 2 : Look "deleted"
GUI Page 1 : Look "hidden on its page"
GUI Show 1 : Look "shown"
Sub Look title$
  Print Hex$(Pixel(30, 30), 6); " "; Hex$(Pixel(319, 319), 6); " "; title$
End Sub
