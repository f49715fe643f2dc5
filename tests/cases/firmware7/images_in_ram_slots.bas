Box 0, 0, 3, 2, 1, RGB(Red), RGB(Red)
Save Image "red", 0, 0, 3, 2
Flash Load Image 4, "red"
Flash Load Image 2, "red"
Blit Flash 4, N, 0, 0, 50, 50, 3, 2
Print Hex$(Pixel(52, 51)); Peek(Word MM.Info(Flash Address 4))
On Error Skip
Ram Save 1
Print MM.ErrMsg$
Open "slots.txt" For Output As #1
Flash List #1
Close #1
List All "slots.txt"
Ram List
Ram Erase 1
Print Peek(Word MM.Info(Flash Address 4))
