/** Common commands that Redis has had since 2.8, spelt as node-redis 4 does. Others use lower case. */
export const COMMANDS =
  'append blPop brPop dbSize decr decrBy del eval evalSha exists expire expireAt flushAll flushDb ' +
  'get getSet hDel hExists hGet hGetAll hIncrBy hKeys hLen hmGet hScan hSet hSetNX hVals incr ' +
  'incrBy info keys lIndex lLen lPop lPush lRange lRem lSet lTrim mGet mSet persist pExpire ping ' +
  'pSetEx pTTL publish rename rPop rPopLPush rPush sAdd scan sCard sDiff set setEx setNX sInter ' +
  'sIsMember sMembers sMove sPop sRandMember sRem sScan strLen sUnion ttl type zAdd zCard zCount ' +
  'zIncrBy zRange zRangeByScore zRank zRem zRemRangeByRank zRemRangeByScore zRevRank zScan zScore';
