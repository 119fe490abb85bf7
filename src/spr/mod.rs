//! Which trees of a sample are one SPR, NNI or TBR move apart?
