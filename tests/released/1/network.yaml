junctions:      # name: [latitude, longitude]
  0: [1.3000, 103.7985]
  1: [1.3000, 103.8000]
  2: [1.3000, 103.8012]
  3: [1.2993, 103.8012]
  4: [1.2993, 103.8024]
  5: [1.2982, 103.8000]
  6: [1.2982, 103.8036]
  7: [1.3018, 103.8000]
  8: [1.3004, 103.8024]
  9: [1.2994, 103.8036]

roads:
  - {from: 0, to: 1, oneway: true, name: Harbour Road}
  - {from: 1, to: 2, oneway: true, name: Harbour Road}
  - {from: 2, to: 3, oneway: true, name: Mill Lane}
  - {from: 3, to: 4, oneway: true, name: Market Street}
  - {from: 4, to: 8, oneway: true, name: Station Road}
  - {from: 1, to: 5, oneway: true, name: South Road}
  - {from: 5, to: 6, oneway: true, name: Canal Street}
  - {from: 6, to: 9, oneway: true, name: Quarry Lane}
  - {from: 1, to: 7, oneway: true, name: North Road}
  - {from: 7, to: 8, oneway: true, name: Ring Road, via: [[1.3018, 103.8019], [1.3013, 103.8024]]}
