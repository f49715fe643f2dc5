key$ = "sixteen byte key" : iv$ = "0123456789abcdef" : plain$ = "Two blocks of text, just 32 long"
Dim a%(20), b%(20)
Math AES128 Encrypt ECB key$, plain$, secret$
n = Math(Base64 Encode secret$, shown$) : Print shown$
Math AES128 Decrypt ECB key$, secret$, back$ : Print back$
Math AES128 Encrypt CBC key$, plain$, secret$, iv$
n = Math(Base64 Encode secret$, shown$) : Print shown$
Math AES128 Decrypt CBC key$, secret$, back$ : Print back$
Math AES128 Encrypt CTR key$, plain$, secret$, iv$
n = Math(Base64 Encode secret$, shown$) : Print shown$
Math AES128 Decrypt CTR key$, secret$, back$ : Print back$
LongString Append a%(), plain$ : LongString AES128 Encrypt CBC key$, a%(), b%()
LongString Base64 Encode b%(), a%() : Print LLen(a%())
LongString Base64 Decode a%(), b%() : LongString AES128 Decrypt CBC key$, b%(), a%() : LongString Print a%()
On Error Skip : Math AES128 Encrypt ECB "short", plain$, secret$
Print MM.ErrMsg$
