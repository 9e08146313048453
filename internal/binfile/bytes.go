package binfile

import "bytes"

// Marshal returns what body transfers, for a file to hold as a list of bytes.
func Marshal(body func(*Codec)) []byte {
	var b bytes.Buffer
	body(&Codec{w: &b})
	return b.Bytes()
}

// Unmarshal has body transfer all that [Marshal] returned.
func Unmarshal(data []byte, body func(*Codec)) error {
	c := &Codec{r: bytes.NewReader(data), left: int64(len(data))}
	if body(c); c.left != 0 {
		c.Fail(errMalformed)
	}
	return c.err
}
