Print "second"; MM.Info(Flash); x
Ram Run 1
