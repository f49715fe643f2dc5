' A comment may come first.
Rem So may this.
Option Symbols Off
Option PicoMite HDMI
Option PicoMite
Option Radio None
Print Trim$("  a  ", " ", "b"); "|"; MM.Info$(USBDrive); Math(C_Arg Math(C_Cplx 1, 0))
On Error Skip
Option Symbols Off
Print MM.ErrMsg$
a = 1 : b% = 2
SPI Read 2, a, b%
Print a; b%
