' A still sensor, rolled by 30 degrees. Each filter has to find that from gravity alone.
Option Angle Degrees
For i = 1 To 60
  Pause 2 : Math SensorFusion Mahony 0, Sin(30), Cos(30), 0, 0, 0, , , , pitch, roll, yaw, 20
Next
Print roll > 15; Abs(pitch) < 1
before = roll
Pause 2 : Math SensorFusion Madgwick 0, 0, 1, 0, 0, 0, , , , pitch, roll, yaw, 0.1
Print roll < before
