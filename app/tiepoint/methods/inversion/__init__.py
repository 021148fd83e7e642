"""Deconvolution and kriging as one linear inverse problem (Kane, Rodi and Toksöz)."""
