# Read after the Makefile that node-gyp writes, whose variables hold the flags of an addon. A compiler uses a
# precompiled header only with the flags that it was made with.
common.h.gch: common.h
	$(CXX) $(DEFS_Release) $(INCS_Release) $(CFLAGS_Release) $(CFLAGS_CC_Release) $(CPPFLAGS) $(CXXFLAGS) \
	  -x c++-header $< -o $@
