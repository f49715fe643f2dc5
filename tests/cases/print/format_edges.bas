Print Format$(9.99996, "%.4e"); " "; Format$(0, "%e"); " "; Format$(0); " "; Format$(99999.5); " "; Format$(1e300, "%.1e")
Print Format$(0.0001); " "; Format$(1500, "%.2g"); " "; Format$(2.25, "%lf"); " "; Format$(12.5, "%+08.1f|")
On Error Skip : Print Format$(1e300, "%f")
Print MM.ErrMsg$
