s$ = "123456789" : Dim a%(9) = (49, 50, 51, 52, 53, 54, 55, 56, 57, 0)
Print Hex$(Math(CRC32 s$, , , &HFFFFFFFF, &HFFFFFFFF, 1, 1))
Print Hex$(Math(CRC16 a%(), 9, , &HFFFF))
' CRC-16/MODBUS, CRC-8/MAXIM and CRC-12/UMTS
Print Hex$(Math(CRC16 s$, , &H8005, &HFFFF, 0, 1, 1)); " "; Hex$(Math(CRC8 s$, , &H31, 0, 0, 1, 1));
Print " "; Hex$(Math(CRC12 s$, , &H80F, 0, 0, 0, 1))
On Error Skip : Print Math(CRC8 s$, 10)
Print MM.ErrMsg$
