//! Best matches of forest patterns in weighted networks.
