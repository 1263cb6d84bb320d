//! Every register and field of the HR_C6000, declared once.
