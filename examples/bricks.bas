' Knock the wall down. The left and right keys steer, down stops, the space bar serves, and Escape ends.
Option Explicit
Option Default Float

Const WIDE = MM.HRes, HIGH = MM.VRes, TOP = 16
Const COLUMNS = 10, ROWS = 6, BRICK_WIDE = WIDE \ COLUMNS, BRICK_HIGH = 12, WALL_TOP = TOP + 2 * BRICK_HIGH
Const BAT_WIDE = 48, BAT_Y = HIGH - 16, RADIUS = 3

Dim Integer brick(COLUMNS - 1, ROWS - 1), shade(ROWS - 1), standing, score, lives = 3, flying
Dim bat = WIDE / 2, steering, x = bat, y = BAT_Y - RADIUS - 1, dx, dy, speed = 3, key$

Data RGB(Red), RGB(Brown), RGB(Yellow), RGB(Green), RGB(Cyan), RGB(Fuchsia)
Read shade()
CLS
BuildWall
Do
  key$ = Inkey$
  Select Case Asc(key$)
    Case 130 : steering = -5
    Case 131 : steering = 5
    Case 129 : steering = 0
    Case 32 : If Not flying Then flying = 1 : Aim Rnd - 0.5
  End Select
  Paint RGB(Black), RGB(Black)
  bat = Max(BAT_WIDE / 2, Min(WIDE - BAT_WIDE / 2, bat + steering))
  If flying Then
    MoveBall
  Else
    x = bat : y = BAT_Y - RADIUS - 1
  EndIf
  Paint RGB(White), RGB(Cerulean)
  Pause 16
Loop Until lives = 0 Or key$ = Chr$(27)
Print @(0, HIGH \ 2) "Score:"; score

Sub BuildWall
  Local Integer column, row
  Math Set 1, brick()
  standing = COLUMNS * ROWS
  For row = 0 To ROWS - 1
    For column = 0 To COLUMNS - 1 : PaintBrick column, row, shade(row) : Next
  Next
  ShowScore
End Sub

Sub PaintBrick column%, row%, ink%
  Box column% * BRICK_WIDE + 1, WALL_TOP + row% * BRICK_HIGH + 1, BRICK_WIDE - 2, BRICK_HIGH - 2, 0, , ink%
End Sub

Sub Paint ball_ink%, bat_ink%
  Circle x, y, RADIUS, 0, 1, ball_ink%, ball_ink%
  RBox bat - BAT_WIDE / 2, BAT_Y, BAT_WIDE, 6, 2, bat_ink%, bat_ink%
End Sub

Sub ShowScore
  Text 2, 2, "Score " + Str$(score)
  Text WIDE - 2, 2, "Balls " + Str$(lives), "RT"
End Sub

' Sends the ball upward, at an angle in radians from straight up.
Sub Aim angle
  dx = speed * Sin(angle) : dy = -speed * Cos(angle)
End Sub

Sub MoveBall
  If x + dx < RADIUS Or x + dx > WIDE - RADIUS Or Strikes(dx, 0) Then dx = -dx Else Inc x, dx
  If y + dy < TOP + RADIUS Or Strikes(0, dy) Then dy = -dy Else Inc y, dy
  If dy > 0 And Abs(y + RADIUS - BAT_Y) <= speed And Abs(x - bat) <= BAT_WIDE / 2 + RADIUS Then
    Aim 2 * (x - bat) / BAT_WIDE
    Play Tone 220, 220, 30
  ElseIf y > HIGH Then
    flying = 0 : Inc lives, -1
    Play Tone 110, 110, 300
    ShowScore
  ElseIf standing = 0 Then
    flying = 0 : speed = Min(speed + 0.5, 6)
    BuildWall
  EndIf
End Sub

' Whether a step would take the ball's leading edge into a brick, which is then gone.
Function Strikes(across, down)
  Local Integer column = Int((x + across + Sgn(across) * RADIUS) / BRICK_WIDE)
  Local Integer row = Int((y + down + Sgn(down) * RADIUS - WALL_TOP) / BRICK_HIGH)
  If column < 0 Or column >= COLUMNS Or row < 0 Or row >= ROWS Then Exit Function
  If Not brick(column, row) Then Exit Function
  brick(column, row) = 0
  Inc standing, -1 : Inc score, 10 * (ROWS - row)
  PaintBrick column, row, RGB(Black)
  Play Tone 880 - 80 * row, 880 - 80 * row, 30
  ShowScore
  Strikes = 1
End Function
