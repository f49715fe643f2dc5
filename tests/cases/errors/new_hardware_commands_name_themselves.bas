bluetooth = 1 : zmodem = 2
Print bluetooth + zmodem
On Error Skip
Bluetooth Scan
Print MM.ErrMsg$
ZModem Send "a.txt"
