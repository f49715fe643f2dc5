Print "never"
/*****
*/
