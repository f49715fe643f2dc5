Dim j%(40)
Option Escape
LongString Append j%(), "{\qname\q:\qOslo\q,\qat\q:{\qlat\q:59.91,\qn\q:-7},\qlist\q:[{\qok\q:true},{\qv\q:[1,[2,3]]}],\qno\q:null}"
Print Json$(j%(), "name"); " "; Json$(j%(), "at.lat"); " "; Json$(j%(), "at.N"); " "; Json$(j%(), "list[0].ok")
Print Json$(j%(), "list[1].v[1][0]"); "["; Json$(j%(), "no"); Json$(j%(), "list[9].ok"); Json$(j%(), "x.y"); "]"
On Error Skip : Print Json$(j%(), "at")
Print MM.ErrMsg$
LongString Resize j%(), 9
On Error Skip : Print Json$(j%(), "name")
Print MM.ErrMsg$
