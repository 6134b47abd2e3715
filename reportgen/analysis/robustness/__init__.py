"""Each headline claim, estimated again under the other choices that could have been defended."""
