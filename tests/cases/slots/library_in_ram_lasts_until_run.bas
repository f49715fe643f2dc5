Library Load "more.inc", RAM
Ram List
On Error Skip
Ram Save 5
Print MM.ErrMsg$
Flash List
Chain "uses_more.inc"
