"""The tree of subsets, and the dialogs that define one."""
